import type { AbstractElem, ExpressionElem } from 'wesl/core';
import type { Binding, Span } from './module';
import { calleeOf } from './syntax';

/** `lights[i].colour` gives `lights`. */
function rootOf(expression: ExpressionElem): ExpressionElem {
  if ('base' in expression) return rootOf(expression.base);
  return 'expression' in expression ? rootOf(expression.expression) : expression;
}

/** Collects which bindings some code reads and which it writes. Give it each element before that element's children. */
export class BufferAccess {
  readonly read = new Set<Binding>();
  readonly written = new Set<Binding>();
  readonly alwaysRead = new Set<Binding>();
  readonly #branches: Span[] = [];
  /** Mentions of a variable that its surroundings have accounted for. */
  readonly #settled = new Set<AbstractElem>();

  constructor(private readonly bindingOf: (element: AbstractElem) => Binding | undefined) {}

  note(element: AbstractElem): void {
    if (element.kind === 'if') this.#branches.push({ start: element.body.start, end: element.end });
    else if (element.kind === 'ref') this.#add(element, true, false);
    else if (element.kind === 'increment' || element.kind === 'decrement') this.#add(element.target, true, true);
    else if (element.kind === 'unary-expression' && element.operator.value === '&') this.#add(element, true, true);
    else if (element.kind === 'assign' && element.lhs.kind !== 'phony')
      this.#add(element.lhs, element.op.value !== '=', true);
    else if (element.kind === 'call-expression' && /^(arrayLength|atomicLoad|atomicStore)$/.test(calleeOf(element)))
      this.#add(element.arguments[0]!, calleeOf(element) === 'atomicLoad', calleeOf(element) === 'atomicStore');
  }

  #add(expression: ExpressionElem, reads: boolean, writes: boolean): void {
    const root = rootOf(expression);
    const binding = this.bindingOf(root);
    if (!binding || this.#settled.has(root)) return;
    this.#settled.add(root);
    if (reads) this.read.add(binding);
    if (reads && !this.#branches.some(({ start, end }) => start <= root.start && root.start < end))
      this.alwaysRead.add(binding);
    if (writes) this.written.add(binding);
  }
}
