name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # Ubuntu's browser packages are snaps. As root on Debian, .ci/run installs Chromium, Firefox and a Vulkan driver.
    container:
      image: node:20-bookworm
      # --init reaps the processes that browsers leave. Firefox needs more shared memory than Docker's 64 MB.
      options: --init --shm-size=2g
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Lint, build and test
        run: |
          # The runner's HOME and checkout belong to another user, which Firefox and git refuse to use as root.
          export HOME=/root
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          npm install --global npm@11
          .ci/run
