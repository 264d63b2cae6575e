"""The verifier. It replays plans and schedules on the net, whoever made them."""
