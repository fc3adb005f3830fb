import { Spec } from "./spec.mjs";

/**
 * Checks one vendor's exchanges. A known mistake is corrected in the spec rather than excused in the traffic, so
 * that everything around it is still checked. A correction that no exchange needs is a failure too.
 */
export function review({ specs, outside = [] }, documents, exchanges) {
  const report = { checked: 0, corrections: [], failures: [] };
  const operations = new Set();
  const unspecified = (exchange) => outside.find(({ path }) => path.test(exchange.path));
  const unclaimed = new Set(exchanges.filter((exchange) => !unspecified(exchange)));

  for (const { file, prefix, corrections = [] } of specs) {
    const corrected = (applied) => {
      const document = structuredClone(documents.get(file));
      for (const { correct } of applied) correct(document);
      return new Spec(document, prefix);
    };
    const spec = corrected(corrections);
    const own = [...unclaimed].filter((exchange) => spec.operation(exchange));
    if (own.length === 0) report.failures.push(`nothing was checked against ${file}`);

    const conforming = [];
    for (const exchange of own) {
      const { name } = spec.operation(exchange);
      const problems = spec.problems(exchange);
      if (problems.length === 0) conforming.push(exchange);
      report.failures.push(...problems.map((problem) => `${name}: ${problem} (${exchange.driver})`));
      operations.add(name);
      unclaimed.delete(exchange);
    }
    report.checked += own.length;

    for (const correction of corrections) {
      const without = corrected(corrections.filter((other) => other !== correction));
      if (conforming.some((exchange) => without.problems(exchange).length > 0)) report.corrections.push(correction.why);
      else report.failures.push(`no exchange needs this correction: ${correction.why}`);
    }
  }

  for (const { method, path, driver } of unclaimed) report.failures.push(`${method} ${path} is in no spec (${driver})`);
  return {
    ...report,
    operations: operations.size,
    outside: [...new Set(exchanges.flatMap((exchange) => unspecified(exchange)?.what ?? []))],
    failures: [...new Set(report.failures)],
  };
}
