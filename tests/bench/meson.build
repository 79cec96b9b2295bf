executable('generate', 'generate.c', dependencies: [glib, math])
executable('yardstick', 'yardstick.c')
executable('bench-model', 'bench-model.c', dependencies: support_dep)
