import type { Rebuilt } from '../../src/rebuild/explain-pause';
import type { Records, SourceRecord, Update } from '../../src/report/reducer';
import type { Note, Problem } from '../../src/report/types';

const NOTE: Note = {
  code: 'rebuilt',
  text: "The browser gave this for the same calls on the panel's own device, since a paused page gets no answer.",
};

const NAMES = ['problems', 'objects', 'shaders'] as const;

/** What one pause has added to a record. */
interface Added {
  source: string;
  ids: Record<(typeof NAMES)[number], Set<string>>;
  /** The signatures of its problems that follow from no other. */
  roots: Set<string>;
}

const siteOf = (signature: string): string => signature.split('.', 1)[0]!;

/** Shows the problems that were rebuilt for a pause among the page's own, until the page has reported them itself. */
export class RebuiltEntries {
  /** By the id of the pause. */
  readonly #added = new Map<string, Added>();

  constructor(private readonly records: Records) {}

  /** Adds what the record lacks. Gives the id of the problem to show for the pause, which may be one of the page's. */
  add(pause: string, record: SourceRecord, rebuilt: Rebuilt): string | undefined {
    const known = new Map([...record.problems.values()].map((problem) => [problem.signature, problem]));
    const ids = new Map<string | null, string>();
    const problems: Problem[] = [];
    for (const problem of rebuilt.problems) {
      const causedBy = ids.get(problem.causedBy) ?? null;
      const same = known.get(problem.signature);
      const isKnown =
        same && same.causedBy === causedBy && same.device === problem.device && same.message === problem.message;
      ids.set(problem.id, isKnown ? same.id : problem.id);
      if (!isKnown) problems.push({ ...problem, causedBy, notes: [NOTE, ...problem.notes] });
    }

    const roots = new Set(problems.flatMap(({ causedBy, signature }) => (causedBy ? [] : siteOf(signature))));
    const added: Added = {
      source: record.source.id,
      ids: { problems: new Set(), objects: new Set(), shaders: new Set() },
      roots,
    };
    for (const name of problems.length > 0 ? NAMES : []) {
      const entries: Map<string, { id: string }> = record[name];
      for (const entry of name === 'problems' ? problems : rebuilt[name]) {
        if (entries.has(entry.id)) continue;
        entries.set(entry.id, entry);
        added.ids[name].add(entry.id);
      }
    }
    this.#added.set(pause, added);
    const errors = rebuilt.problems.filter(({ causedBy, severity }) => !causedBy && severity === 'error');
    return ids.get((errors.find(({ id }) => added.ids.problems.has(id)) ?? errors[0])?.id ?? null);
  }

  /** For an update that has been applied. Gives the pauses whose problems the page has now reported itself. */
  noteUpdate(update: Update): string[] {
    const { source } = update;
    const answered: string[] = [];
    for (const [pause, added] of this.#added) {
      if (added.source !== source.id) continue;
      for (const name of NAMES) for (const { id } of update[name]) added.ids[name].delete(id);
      const isReported = update.problems.some(
        ({ count, signature }) => count === 1 && added.roots.has(siteOf(signature)),
      );
      if (isReported || (source.pause?.id === pause && source.pause.problem !== null)) answered.push(pause);
    }
    return answered;
  }

  /** The page's own problem that takes the place of one that was rebuilt for `pause`, or else of that pause's root. */
  replacementOf(pause: string, id: string): string | undefined {
    const added = this.#added.get(pause);
    const problems = added?.ids.problems.has(id) ? this.records.get(added.source)?.problems : undefined;
    if (!added || !problems) return undefined;
    const own = [...problems.values()].filter(({ notes }) => !notes.some(({ code }) => code === NOTE.code));
    const same = own.findLast(({ signature }) => signature === problems.get(id)?.signature);
    return (same ?? own.findLast(({ signature }) => added.roots.has(siteOf(signature))))?.id;
  }

  remove(pause: string): void {
    const added = this.#added.get(pause);
    const record = added && this.records.get(added.source);
    this.#added.delete(pause);
    if (!record) return;
    for (const id of added.ids.problems) record.problems.delete(id);
    // Another pause may show the same objects, so they pass to it.
    const heir = [...this.#added.values()].find(({ source }) => source === added.source);
    for (const name of ['objects', 'shaders'] as const) {
      for (const id of added.ids[name]) {
        if (heir) heir.ids[name].add(id);
        else record[name].delete(id);
      }
    }
  }
}
