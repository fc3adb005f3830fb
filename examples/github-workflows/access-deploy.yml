# Deploys main, unless the plan stops it. To go ahead with an intended mass removal, run it by hand with max-losing.
name: Access deploy

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      max-losing:
        description: How many people may lose a role in this run, such as 40 or 100%
        type: string

permissions: {}

# One group for all that deploys. Without `queue: max`, a new run cancels the one that is waiting.
concurrency:
  group: access-deploy
  queue: max

env:
  STACK: prod

defaults:
  run:
    shell: bash

jobs:
  deploy:
    name: Deploy
    runs-on: ubuntu-latest
    environment: access-deploy
    env:
      MAX_LOSING: ${{ inputs.max-losing }}
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          ref: main # as it is now, so that a late or repeated run cannot bring back older access
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - uses: pulumi/actions@v7 # with no command, it installs the CLI
      - run: npm ci

      - name: Gate
        run: |
          if [ -n "$MAX_LOSING" ] && [ "$(git rev-parse HEAD)" != "$GITHUB_SHA" ]; then
            echo "::error::max-losing was given for $GITHUB_SHA, but main is at another commit. Start a new run on main."
            exit 1
          fi
          npx --no saas-rbac plan --stack "$STACK" --format markdown --out "$GITHUB_STEP_SUMMARY" \
            ${MAX_LOSING:+--max-losing "$MAX_LOSING"} -- --refresh
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          MPARTICLE_CLIENT_SECRET: ${{ secrets.MPARTICLE_CLIENT_SECRET }}
          PERISCOPE_API_KEY: ${{ secrets.PERISCOPE_API_KEY }}
          TREASUREDATA_API_KEY: ${{ secrets.TREASUREDATA_API_KEY }}
          EVRYTHNG_API_KEY: ${{ secrets.EVRYTHNG_API_KEY }}
          ADOBE_CLIENT_SECRET: ${{ secrets.ADOBE_CLIENT_SECRET }}

      # Deletions come last, and without --continue-on-error one failed step cancels them.
      - name: Up
        run: pulumi up --stack "$STACK" --yes --refresh --continue-on-error
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          MPARTICLE_CLIENT_SECRET: ${{ secrets.MPARTICLE_CLIENT_SECRET }}
          PERISCOPE_API_KEY: ${{ secrets.PERISCOPE_API_KEY }}
          TREASUREDATA_API_KEY: ${{ secrets.TREASUREDATA_API_KEY }}
          EVRYTHNG_API_KEY: ${{ secrets.EVRYTHNG_API_KEY }}
          ADOBE_CLIENT_SECRET: ${{ secrets.ADOBE_CLIENT_SECRET }}
          SAAS_RBAC_LOCK_URL: ${{ secrets.SAAS_RBAC_LOCK_URL }}
