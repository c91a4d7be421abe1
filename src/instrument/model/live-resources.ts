import { Math, WeakRef } from '../platform/builtins';
import type { Clock } from '../platform/clock';
import { textureSize } from '../spec/sizes';
import type { Tracked } from './objects';

/**
 * A new resource is held strongly for this long, or until there are this many. Busy pages destroy most of theirs sooner,
 * and those then never cost a weak reference.
 */
const RECENT = { milliseconds: 200, most: 2_048 };
const FIRST_SWEEP_AT = 1_024;

const isLive = ({ destroyed, created, device }: Tracked): boolean => !destroyed && !created?.refused && !device?.gone;

/** The bytes of a buffer, or of a texture's texels. Null for a texture whose format or extent is not known. */
export const bytesOf = (resource: Tracked): number | null =>
  resource.type === 'GPUBuffer' ? resource.size : textureSize(resource.descriptor());

/**
 * The buffers and textures that the page has created and can still use. A canvas's textures are not among them.
 *
 * It is the `Tracked` that is held weakly, and not the GPU object. A view or a bind group keeps the `Tracked` of a
 * resource whose object the page has dropped, just as it keeps that resource's memory in the browser.
 */
export class LiveResources {
  private recent: Tracked[] = [];
  private older: WeakRef<Tracked>[] = [];
  private sweepAt = FIRST_SWEEP_AT;
  private isTimerSet = false;

  constructor(private readonly clock: Clock) {}

  add(resource: Tracked): void {
    const { recent } = this;
    // What is let go of at once dies young, which costs the garbage collector least.
    while (recent.length > 0 && !isLive(recent.at(-1)!)) recent.pop();
    if (recent.push(resource) >= RECENT.most) this.weaken();
    if (this.isTimerSet) return;
    this.isTimerSet = true;
    this.clock.afterDelay('listing resources', RECENT.milliseconds, () => {
      this.isTimerSet = false;
      this.weaken();
    });
  }

  /** Oldest first. The browser may yet refuse one that is `pending`. */
  all(): Tracked[] {
    return [...this.sweep(), ...this.recent.filter(isLive)];
  }

  /** For when calls go unrecorded, so that any of them may be destroyed unseen. */
  forget(): void {
    this.recent = [];
    this.older = [];
  }

  private weaken(): void {
    for (const resource of this.recent) if (isLive(resource)) this.older.push(new WeakRef(resource));
    this.recent = [];
    if (this.older.length >= this.sweepAt) this.sweep();
  }

  /** Drops the older ones that are gone, and gives the others. */
  private sweep(): Tracked[] {
    const live: Tracked[] = [];
    this.older = this.older.filter((ref) => {
      const resource = ref.deref();
      return resource && isLive(resource) && live.push(resource);
    });
    this.sweepAt = Math.max(FIRST_SWEEP_AT, 2 * live.length);
    return live;
  }
}
