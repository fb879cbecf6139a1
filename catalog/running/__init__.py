"""The work that changes or checks a catalogue, for the commands and Python alike. It prints nothing itself."""
