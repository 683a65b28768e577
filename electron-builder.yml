appId: org.fluxbench.app
productName: fluxbench
directories:
  output: release
extraMetadata:
  main: dist/electron/main.js
files:
  - dist/**
  - '!dist/**/*.d.ts'
  - package.json

# Native code cannot be loaded from an archive.
asar: true
asarUnpack:
  - '**/*.node'
  - node_modules/koffi/**
  - node_modules/@koromix/**
  - node_modules/@serialport/**
# koffi and serialport ship Node-API binaries, which fit Electron as they are.
npmRebuild: false

electronFuses:
  # The server starts its child processes from Electron's own binary.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false

win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

mac:
  target: dmg
  category: public.app-category.utilities

linux:
  target: AppImage
  category: Science
