packages:
  - .
  - packages/*
  - benchmarks

onlyBuiltDependencies:
  - esbuild
