import { Map } from './builtins';
import type { Stack } from './trace';

/** A map whose keys are stacks. It finds a value by any stack of the same call site; see `Stack.isSameCallSite`. */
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
