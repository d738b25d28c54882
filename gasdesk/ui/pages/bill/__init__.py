"""The first page: inputs on the left, and the bill on the right as it is typed."""
