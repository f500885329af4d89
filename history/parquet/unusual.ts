/** Ends the direct reading of a table. DuckDB then reads it, and either copes or says what is wrong and where. */
export function ensure(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Error(otherwise);
}
