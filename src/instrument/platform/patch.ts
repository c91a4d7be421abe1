import { Object, Reflect } from './builtins';
import type { AnyFunction } from './realm';

/**
 * One replaced method or accessor. Where the page has since wrapped our wrapper, taking ours out would take the page's
 * with it. So ours stays in that chain, passing calls through while `active` is false, and is never put in twice.
 */
export class Patch {
  active = false;
  private installed: { original: AnyFunction; wrapper: AnyFunction } | null = null;

  constructor(
    private readonly owner: object,
    private readonly key: string,
    private readonly slot: 'value' | 'get' | 'set',
    private readonly wrap: (original: AnyFunction, patch: Patch) => AnyFunction,
  ) {}

  set(active: boolean): void {
    if (active === this.active) return;
    this.active = active;
    const current = Object.getOwnPropertyDescriptor(this.owner, this.key)?.[this.slot] as AnyFunction | undefined;
    if (active && !this.installed && typeof current === 'function') {
      const wrapper = this.wrap(current, this);
      Object.defineProperties(wrapper, { name: { value: current.name }, length: { value: current.length } });
      if (this.put(wrapper)) this.installed = { original: current, wrapper };
    } else if (!active && this.installed && current === this.installed.wrapper) {
      if (this.put(this.installed.original)) this.installed = null;
    }
  }

  private put(method: AnyFunction): boolean {
    return Reflect.defineProperty(this.owner, this.key, { [this.slot]: method });
  }
}
