"""The kernel for one long tour with symmetric legs. Its last place is the depot."""
