export const WORKFLOW = ".github/workflows/sennit.yml";

const COMPARE = `      - name: Compare with the base
        if: github.event_name == 'pull_request'
        # The checkout is a merge commit, whose first parent is the base.
        run: |
          git worktree add --detach ../base HEAD^1
          if [ -f ../base/supergraph.yaml ]; then
            npx --no-install sennit compose --config ../base/supergraph.yaml --output ../base.graphql
            npx --no-install sennit check --against ../base.graphql --format github
          else
            echo "The base has no graph to compare with."
          fi
`;

/** Tests and checks each pull request, and publishes the images of each merge. */
export function workflow({ isGraph }: { isGraph: boolean }): string {
  return `name: Sennit
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npx --no-install sennit generate --check
      - run: npx --no-install tsc --noEmit
      - run: npm run test --if-present
      - run: npx --no-install sennit build
${isGraph ? COMPARE : ""}
  publish:
    if: github.event_name == 'push'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: read
      packages: write
    steps:
      - uses: actions/checkout@v4
      - name: Build and push an image for each service in compose.yaml
        env:
          TOKEN: \${{ github.token }}
          IMAGE_TAG: \${{ github.sha }}
        run: |
          export IMAGE_PREFIX="ghcr.io/\${GITHUB_REPOSITORY,,}"
          echo "$TOKEN" | docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin
          docker compose build --push
`;
}
