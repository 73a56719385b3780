# One process gets all the files: starting the compiler costs more than a commit's worth of code does.
- id: iterfix
  name: iterfix
  description: Repairs erase-in-loop and find-then-insert code.
  entry: iterfix --write
  language: node
  files: \.([cm]?[jt]s|[jt]sx|vue|svelte|astro|html?)$
  require_serial: true

- id: iterfix-check
  name: iterfix (check)
  description: Fails on erase-in-loop and find-then-insert code, and changes nothing.
  entry: iterfix --check
  language: node
  files: \.([cm]?[jt]s|[jt]sx|vue|svelte|astro|html?)$
  require_serial: true
