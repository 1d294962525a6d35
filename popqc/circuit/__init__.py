"""What a circuit is: its instructions, the standard gates, their lowering and their counts."""
