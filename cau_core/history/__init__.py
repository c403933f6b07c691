"""Looking back at a run: traces, the picture of a trail, the replay and the debugger."""
