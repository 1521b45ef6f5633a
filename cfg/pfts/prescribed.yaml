# The PFTs of the scheme "prescribed", which are the types of leaf of canopy.yaml. docs/parameters.md gives meanings.
names: [tropical-broadleaf, evergreen-broadleaf, deciduous-broadleaf, needleleaf, c3-grass, c4-grass]

pfts:
  group: [tree, tree, tree, tree, grass, grass]
  is_c4: [false, false, false, false, false, true]
  cover: 1
  height: [25, 25, 22, 16, 0.5, 0.5]
