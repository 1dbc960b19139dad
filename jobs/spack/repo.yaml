repo:
  namespace: gapfield
