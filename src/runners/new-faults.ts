import type { Report } from '../report/types';

/** A recorder counts its faults for as long as its document lives. Each one is to fail only the test that it came in. */
export class NewFaults {
  readonly #counted = new Map<string, number>();

  /** A copy without the faults of the reports that were taken before. */
  peek(report: Report): Report {
    const sources = report.sources.map(({ faults, ...source }) => {
      const count = (faults?.count ?? 0) - (this.#counted.get(source.id) ?? 0);
      return faults && count > 0 ? { ...source, faults: { ...faults, count } } : source;
    });
    return { ...report, sources };
  }

  take(report: Report): Report {
    const taken = this.peek(report);
    for (const { id, faults } of report.sources) if (faults) this.#counted.set(id, faults.count);
    return taken;
  }
}
