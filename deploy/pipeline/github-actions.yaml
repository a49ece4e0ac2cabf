# Keeps Enlist in step with the folder policy/ of a Git repository. Copy it to .github/workflows/,
# and set up:
#
# - A runner that has the enlist package, and can reach the admin port.
# - The file policy/accepted, with the ids of the doubts that you accept. It may be empty.
# - The variables ENLIST_ADMIN (HOST:PORT), ENLIST_CA (in PEM) and ENLIST_EXPECT (how many AMFs).
# - The secret ENLIST_READER: a reader's certificate and then its key, in PEM.
# - The environment "production", for the branch main only and with required reviewers. Give it
#   the secret ENLIST_WRITER: a writer's certificate and key.
name: Emergency numbers

on:
  pull_request:
  push:
    branches: [main]
    paths: [policy/**]
  schedule:
    - cron: "17 3 * * *"

defaults:
  run: {shell: bash}

permissions:
  contents: read

env:
  ENLIST_ADMIN: ${{ vars.ENLIST_ADMIN }}
  ENLIST_ACCEPT_FILE: policy/accepted
  # A policy that the files lack is deleted. If the store is shared, set ENLIST_COUNTRIES to yours.
  ENLIST_PRUNE: "true"

jobs:
  # On a pull request, and again on its merge. The log shows the plan.
  plan:
    if: github.event_name != 'schedule'
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - run: enlist check policy
      - name: Install the certificate
        env:
          CA: ${{ vars.ENLIST_CA }}
          IDENTITY: ${{ secrets.ENLIST_READER }}
        run: |
          (umask 077 && echo "$CA" > "$RUNNER_TEMP/ca" && echo "$IDENTITY" > "$RUNNER_TEMP/identity")
          printf '%s\n' ENLIST_TLS_CA="$RUNNER_TEMP/ca" ENLIST_TLS_{CERT,KEY}="$RUNNER_TEMP/identity" >> "$GITHUB_ENV"
      # Exit code 1 means that there are changes, and 2 a refusal or an error.
      - run: enlist diff policy --plan_file=plan || [ $? = 1 ]
      - uses: actions/upload-artifact@v4
        with: {name: plan, path: plan, if-no-files-found: error}

  # Once a reviewer has read that plan and approved it. If it is out of date, nothing is stored.
  apply:
    if: github.event_name == 'push'
    needs: plan
    environment: production
    concurrency: production
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {name: plan}
      - name: Install the certificate
        env:
          CA: ${{ vars.ENLIST_CA }}
          IDENTITY: ${{ secrets.ENLIST_WRITER }}
        run: |
          (umask 077 && echo "$CA" > "$RUNNER_TEMP/ca" && echo "$IDENTITY" > "$RUNNER_TEMP/identity")
          printf '%s\n' ENLIST_TLS_CA="$RUNNER_TEMP/ca" ENLIST_TLS_{CERT,KEY}="$RUNNER_TEMP/identity" >> "$GITHUB_ENV"
      - env:
          AMFS: ${{ vars.ENLIST_EXPECT }}
        run: enlist apply policy --plan_file=plan --reason="Commit $GITHUB_SHA" --wait=60s --expect="$AMFS"

  # Each night. It fails if the store differs from the files, as after a hotfix or an undo.
  drift:
    if: github.event_name == 'schedule'
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - name: Install the certificate
        env:
          CA: ${{ vars.ENLIST_CA }}
          IDENTITY: ${{ secrets.ENLIST_READER }}
        run: |
          (umask 077 && echo "$CA" > "$RUNNER_TEMP/ca" && echo "$IDENTITY" > "$RUNNER_TEMP/identity")
          printf '%s\n' ENLIST_TLS_CA="$RUNNER_TEMP/ca" ENLIST_TLS_{CERT,KEY}="$RUNNER_TEMP/identity" >> "$GITHUB_ENV"
      - run: enlist diff policy --drift
