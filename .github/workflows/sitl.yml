# Runs the SITL suite against PX4's published image. See docs/sitl.md.
name: SITL

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  px4:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    env:
      PX4_IMAGE: px4io/px4-sitl:v1.18.0-beta2
      SITL_PX4_ENDPOINT: udpin:127.0.0.1:14540
      SITL_PX4_GCS_ENDPOINT: udpin:127.0.0.1:14550
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      # At normal speed: a speed factor also shortens PX4's protocol timeouts.
      - name: Start PX4
        run: >
          docker run --detach --interactive --tty --name px4 --network host
          --env PX4_SIM_MODEL=sihsim_quadx
          --env PX4_HOME_LAT=-6.175 --env PX4_HOME_LON=106.827 --env PX4_HOME_ALT=10
          --env PX4_PARAM_NAV_DLL_ACT=0
          "$PX4_IMAGE"
      - name: Run the suite
        run: go test -v -count=1 -timeout 30m ./internal/sitl
      - name: Show PX4's output
        if: failure()
        run: docker logs --tail 200 px4
