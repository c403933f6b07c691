"""What each release gave, which every later release must give too."""
