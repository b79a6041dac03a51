"""GRASP with variable neighbourhood descent for travelling repairmen (Ban 2017)."""
