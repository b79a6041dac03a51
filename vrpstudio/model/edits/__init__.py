"""What a planner can change by hand.

`places` and `fleet` make an `Edit` of a problem, or raise InputError with the reason. `routes`
changes itineraries, `trials` says what that would cost, and `carry_over` keeps routes meanwhile.
"""
