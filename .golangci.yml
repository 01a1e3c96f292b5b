version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - misspell
    - nolintlint
    - unconvert
  settings:
    depguard:
      rules:
        core:
          files: ["**/internal/planning/*.go", "**/internal/route/*.go", "**/internal/verify/*.go", "**/internal/coverage/*.go", "!$test"]
          deny:
            - {pkg: os, desc: files are opened by internal/setup}
            - {pkg: github.com/cellpath/cellpath/internal/settings, desc: settings come through internal/setup}
            - {pkg: github.com/cellpath/cellpath/mavlink, desc: a vehicle comes as planning.Conditions}
        verifier:
          files: ["**/internal/verify/*.go"]
          deny:
            - {pkg: github.com/cellpath/cellpath/internal/route, desc: the verifier is independent of the routers}
  exclusions:
    presets:
      - std-error-handling
