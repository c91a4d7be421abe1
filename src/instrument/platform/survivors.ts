import { FinalizationRegistry, WeakRef } from './builtins';
import { afterTask } from './clock';

/** So many are handled in one task, which then takes a few milliseconds. */
const BATCH = 100;

/** Puts off work on objects until the next full garbage collection, and does it only for those that are still in use. */
export class Survivors<T extends object> {
  private waiting: WeakRef<T>[] = [];
  /** Tells of a collection, by an object that nothing refers to. */
  private collections: FinalizationRegistry<null> | null = null;

  constructor(
    private readonly step: string,
    private readonly work: (survivor: T) => void,
  ) {}

  add(object: T): void {
    if (!FinalizationRegistry) return this.work(object);
    if (this.waiting.push(new WeakRef(object)) > 1) return;
    this.collections ??= new FinalizationRegistry(() => this.handle(this.waiting.splice(0)));
    this.collections.register({}, null);
  }

  private handle(refs: WeakRef<T>[]): void {
    afterTask(this.step, () => {
      for (let left = BATCH; left > 0 && refs.length > 0;) {
        const survivor = refs.pop()!.deref();
        if (!survivor) continue;
        left--;
        this.work(survivor);
      }
      if (refs.length > 0) this.handle(refs);
    });
  }
}
