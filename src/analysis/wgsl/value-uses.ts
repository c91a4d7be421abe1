/**
 * Finds what a shader does with the values of its buffers. A value is followed for as long as it is only handed on:
 * through variables, parameters, results, swizzles and vectors. Members go by their names alone, so a member may be given
 * a use that only another of the same name has.
 */
import {
  refDecl,
  type AbstractElem,
  type AssignElem,
  type BinaryExpression,
  type ExpressionElem,
  type FnElem,
  type FunctionCallExpression,
  type TypeContext,
} from 'wesl/core';
import { cached } from '../../report/collections';
import type { ValueUse, WgslModule } from './module';
import { calleeOf, visit } from './syntax';

/** A key of `WgslModule.uses`, or the declaration of a local variable, a parameter or a function. */
type Holder = string | object;

const SWIZZLE = /^([xyzw]{1,4}|[rgba]{1,4})$/;
const WORD_PARTS = /^(65536|0x10000)u?$/;
const HANDS_ON = /^(vec[234][fhiu]?|mat\dx\d[fh]?|array|select|[fiu]32|f16|atomicLoad|workgroupUniformLoad)$/;
const TAKES_BITS = /^(bitcast|unpack.*|dot4.*|.*Bits?|count.*Zeros|atomic(And|Or|Xor))$/;
const TAKES_LIMITS = /^(min|max|clamp|step|smoothstep|atomicM(in|ax))$/;

function usesOfOperand(operator: string): ValueUse[] {
  if (/^([&|^~]|<<|>>)$/.test(operator)) return ['bits'];
  if (operator === '+' || operator === '-') return ['arithmetic'];
  return /^[*/%]$/.test(operator) ? ['arithmetic', 'result'] : ['limit'];
}

class Flow {
  /** For each holder, those that hand their values to it. */
  readonly #sources = new Map<Holder, Holder[]>();
  readonly #used: Record<ValueUse, Set<Holder>> = {
    bits: new Set(),
    arithmetic: new Set(),
    conversion: new Set(),
    flag: new Set(),
    limit: new Set(),
    result: new Set(),
  };

  constructor(private readonly context: TypeContext) {}

  addFunction(fn: FnElem): void {
    if (fn.attributes?.length) this.#used.result.add(fn.name.ident);
    visit(fn.body, (element) => {
      if (element.kind === 'let' || element.kind === 'var') this.#hand(element.init, [element.name.decl.ident]);
      else if (element.kind === 'return') this.#hand(element.value, [fn.name.ident]);
      else if (element.kind === 'assign') this.#addAssignment(element);
      else if (element.kind === 'binary-expression') this.#addOperation(element);
      else if (element.kind === 'call-expression') this.#addCall(element);
      else if (element.kind === 'component-expression') this.#mark(element.access, 'arithmetic');
      else if (element.kind === 'unary-expression' && element.operator.value === '~') this.#mark(element, 'bits');
    });
  }

  /** The members and bindings whose values reach a use. */
  keysWith(use: ValueUse): Set<string> {
    const reached = this.#used[use];
    for (const holder of reached) for (const source of this.#sources.get(holder) ?? []) reached.add(source);
    return new Set([...reached].filter((holder) => typeof holder === 'string'));
  }

  #functionOf({ function: callee }: FunctionCallExpression): FnElem | undefined {
    const declared = callee.kind === 'ref' ? refDecl(callee.ident, this.context.bindings)?.declElem : undefined;
    return declared?.kind === 'fn' ? declared : undefined;
  }

  /** What an expression hands on unchanged. */
  #holdersOf(expression: ExpressionElem): Holder[] {
    switch (expression.kind) {
      case 'ref': {
        const declared = refDecl(expression.ident, this.context.bindings);
        return declared ? [declared.isGlobal ? declared.originalName : declared] : [];
      }
      case 'component-member-expression': {
        const { name } = expression.access;
        return [`.${name}`, ...(SWIZZLE.test(name) ? this.#holdersOf(expression.base) : [])];
      }
      case 'component-expression':
        return this.#holdersOf(expression.base);
      case 'parenthesized-expression':
      case 'unary-expression':
        return this.#holdersOf(expression.expression);
      case 'call-expression': {
        const fn = this.#functionOf(expression);
        if (fn) return [fn.name.ident];
        return HANDS_ON.test(calleeOf(expression)) ? expression.arguments.flatMap((each) => this.#holdersOf(each)) : [];
      }
      default:
        return [];
    }
  }

  #hand(expression: ExpressionElem | undefined, receivers: Holder[]): void {
    const holders = expression ? this.#holdersOf(expression) : [];
    if (holders.length > 0) for (const each of receivers) cached(this.#sources, each, () => []).push(...holders);
  }

  #mark(expression: ExpressionElem, ...uses: ValueUse[]): void {
    for (const holder of this.#holdersOf(expression)) for (const use of uses) this.#used[use].add(holder);
  }

  #addAssignment({ lhs, op, rhs }: AssignElem): void {
    if (lhs.kind === 'phony') return;
    if (op.value !== '=') {
      for (const side of [lhs, rhs]) this.#mark(side, ...usesOfOperand(op.value.slice(0, -1)));
      return;
    }
    const receivers = this.#holdersOf(lhs);
    this.#hand(rhs, receivers);
    if (receivers.some((each) => typeof each === 'string')) this.#mark(rhs, 'result');
  }

  #addOperation({ operator: { value }, left, right }: BinaryExpression): void {
    const [first] = this.#holdersOf(left);
    // Only NaN differs from itself.
    const testsForNaN = (value === '!=' || value === '==') && first === this.#holdersOf(right)[0];
    const splits = (value === '/' || value === '%') && right.kind === 'literal' && WORD_PARTS.test(right.value);
    const isComparison = /^([<>]=?|[=!]=)$/.test(value);
    for (const [side, other] of [[left, right] as const, [right, left] as const]) {
      if (testsForNaN || splits) this.#mark(side, 'bits');
      else if (!isComparison || other.kind !== 'literal') this.#mark(side, ...usesOfOperand(value));
      else if (/^0[.0]*[uifh]?$/.test(other.value)) this.#mark(side, 'flag');
      else this.#mark(side, 'limit', 'conversion');
    }
  }

  #addCall(call: FunctionCallExpression): void {
    const name = calleeOf(call);
    const fn = this.#functionOf(call);
    for (const [at, argument] of call.arguments.entries()) {
      const parameter = fn?.params[at]?.name.decl.ident;
      if (parameter) this.#hand(argument, [parameter]);
      // Floats have no atomics, and their bits sort like integers.
      const isBits = TAKES_BITS.test(name) || (at === 0 && /^atomicM(in|ax)$/.test(name));
      if (fn ? /nan|finite/i.test(name) : isBits) this.#mark(argument, 'bits');
      else if (fn) continue;
      else if (TAKES_LIMITS.test(name)) this.#mark(argument, 'limit');
      else if (/^(f32|f16|vec\d[fh])$/.test(name)) this.#mark(argument, 'conversion');
      else if (/^atomic(Add|Sub)$/.test(name)) this.#mark(argument, 'arithmetic');
      else if (!HANDS_ON.test(name)) this.#mark(argument, 'result');
    }
  }
}

export function findValueUses(declarations: AbstractElem[], context: TypeContext): WgslModule['uses'] {
  const flow = new Flow(context);
  for (const each of declarations) if (each.kind === 'fn') flow.addFunction(each);
  return {
    bits: flow.keysWith('bits'),
    arithmetic: flow.keysWith('arithmetic'),
    conversion: flow.keysWith('conversion'),
    flag: flow.keysWith('flag'),
    limit: flow.keysWith('limit'),
    result: flow.keysWith('result'),
  };
}
