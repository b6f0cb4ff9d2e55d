// Proposes a goal to measure, which the visitor may then change.

/** A goal in which N is the size, and what makes its input. */
export interface Sized {
  setup: string;
  goal: string;
}

/** Quoted text, a name, a float, an integer or a power of one, a bracket or a comma. */
const tokens = /'[^']*'|"[^"]*"|[\p{L}_][\p{L}\p{N}_]*|\d+\.\d+|\d[\d_]*(?:\s*(?:\^|\*\*)\s*\d+)?|[[\],]/gu;

/**
 * Replaces the largest part of a query by N, if that is a number, or by a list of N elements.
 * So sum(100, S) gives sum(N, S). It returns undefined if the query has neither.
 */
export function withSize(original: string): Sized | undefined {
  const query = original
    .replace(/\.\s*$/, "")
    .replace(tokens, (token) => (token === "N" || token === "List" ? `${token}_` : token));
  let largest = { size: 0, from: 0, to: 0, isList: false };
  let [depth, listFrom, elements] = [0, 0, 0];
  for (const { 0: token, index } of query.matchAll(tokens)) {
    const to = index + token.length;
    if (token === "[" && depth++ === 0) [listFrom, elements] = [index, 1];
    if (token === "," && depth === 1) elements++;
    if (token === "]" && --depth === 0 && to - listFrom > 2 && elements > largest.size)
      largest = { size: elements, from: listFrom, to, isList: true };
    if (depth === 0 && /^\d[^.]*$/.test(token)) {
      const [base = 0, exponent = 1] = token
        .replaceAll("_", "")
        .split(/\^|\*\*/)
        .map(Number);
      if (base ** exponent > largest.size) largest = { size: base ** exponent, from: index, to, isList: false };
    }
  }
  if (largest.size === 0) return undefined;
  return {
    setup: largest.isList ? "numlist(1, N, _Up), random_permutation(_Up, List)" : "",
    goal: query.slice(0, largest.from) + (largest.isList ? "List" : "N") + query.slice(largest.to),
  };
}
