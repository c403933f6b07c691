"""Looking back at a run: traces, the picture of a trail, the playback and the debugger."""
