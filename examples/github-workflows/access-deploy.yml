# Deploys main. After a merge, it gives only what the merged pull requests' plans showed. A run by hand gives everything.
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
      actions: read # for earlier runs and their plans
      pull-requests: read
    steps:
      - uses: actions/checkout@v6
        with:
          ref: main # as it is now, so that a late or repeated run cannot bring back older access
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - uses: pulumi/actions@v7 # with no command, it installs the CLI
      - id: install
        run: npm ci

      - name: Collect the reviewed plans
        if: github.event_name == 'push'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          good=$(gh run list --workflow access-deploy.yml --status success --limit 1 --json headSha --jq '.[].headSha')
          heads=$(for commit in $(git rev-list --first-parent --max-count=200 HEAD ${good:+"^$good"}); do
            gh api "repos/$GITHUB_REPOSITORY/commits/$commit/pulls" \
              --jq '.[] | select(.merged_at != null and .base.ref == "main") | .head.sha' || exit
          done | sort -u)
          for head in $heads; do
            run=$(gh run list --workflow access-plan.yml --commit "$head" --limit 1 --json databaseId --jq '.[].databaseId')
            { [ -n "$run" ] && gh run download "$run" --name plan --dir "$RUNNER_TEMP/plans/$head"; } ||
              echo "::warning::The pull request that ended at $head has no plan, so its gains are held back."
          done

      # Also if the plans could not be collected, since a removal needs no review.
      - name: Apply
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: |
          flags=()
          if [ "$GITHUB_EVENT_NAME" = push ]; then
            # An empty plan is always among them, so that finding no plan does not allow everything.
            mkdir -p "$RUNNER_TEMP/plans/empty"
            echo "{\"version\":1,\"stack\":\"$STACK\",\"complete\":true,\"people\":[],\"roles\":[],\"unknown\":[]}" \
              > "$RUNNER_TEMP/plans/empty/plan.json"
            for plan in "$RUNNER_TEMP"/plans/*/plan.json; do flags+=(--reviewed "$plan"); done
          elif [ "$(git rev-parse HEAD)" != "$GITHUB_SHA" ]; then
            echo "::error::This run was started for $GITHUB_SHA, but main is at another commit. Start a new run on main."
            exit 1
          fi
          npx --no saas-rbac apply --stack "$STACK" --yes --format markdown --out "$GITHUB_STEP_SUMMARY" \
            ${MAX_LOSING:+--max-losing "$MAX_LOSING"} "${flags[@]}"
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          MPARTICLE_CLIENT_SECRET: ${{ secrets.MPARTICLE_CLIENT_SECRET }}
          PERISCOPE_API_KEY: ${{ secrets.PERISCOPE_API_KEY }}
          TREASUREDATA_API_KEY: ${{ secrets.TREASUREDATA_API_KEY }}
          EVRYTHNG_API_KEY: ${{ secrets.EVRYTHNG_API_KEY }}
          ADOBE_CLIENT_SECRET: ${{ secrets.ADOBE_CLIENT_SECRET }}
          SAAS_RBAC_LOCK_URL: ${{ secrets.SAAS_RBAC_LOCK_URL }}
