"""Which jobs a catalogue needs for each command."""
