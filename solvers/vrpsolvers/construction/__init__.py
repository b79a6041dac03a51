"""Methods that build a plan from nothing, as compared by Hafedh and Hasan (2025)."""
