packages:
  - .
  - packages/*
  - benchmarks
  - scripts

# Tests in any package, and the root's scripts, use the tools that scripts/package.json lists.
publicHoistPattern:
  - '*'
hoistWorkspacePackages: false
confirmModulesPurge: false

onlyBuiltDependencies:
  - esbuild

# Their binaries come as packages, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - '@parcel/watcher'
  - unrs-resolver
