"""The pages that list records: Today, the three blotters and the search."""
