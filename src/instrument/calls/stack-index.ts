import { Map } from '../platform/builtins';
import type { Stack } from './trace';

/**
 * Values by stack, where a stack also matches one that it continues. The first run of a loop has callers that the
 * later runs, resumed by an await or an animation frame, do not, and it is still the same place.
 */
export class StackIndex<T> {
  private readonly whole = new Map<string, T>();
  private readonly starts = new Map<string, T>();

  get(stack: Stack): T | undefined {
    const { key, prefixes } = stack;
    const continued = (): string => prefixes.findLast((prefix) => this.whole.has(prefix)) ?? '';
    return this.whole.get(key) ?? this.starts.get(key) ?? this.whole.get(continued());
  }

  set(stack: Stack, value: T): void {
    this.whole.set(stack.key, value);
    for (const prefix of stack.prefixes) if (!this.starts.has(prefix)) this.starts.set(prefix, value);
  }
}
