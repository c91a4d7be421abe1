import { formatNumber } from '../contents/fields';
import { boundLengths } from '../contents/item-counts';
import { renderStateOf } from '../contents/texture-parts';
import type { Dispatch } from '../model/passes';
import { Math, Number } from '../platform/builtins';
import type { Advice, Rule, RuleContext } from './engine/rule';

/** A rounding error just above a whole number does no harm. */
const isFraction = (value: unknown): value is number => typeof value === 'number' && value % 1 > 1e-6;

function advise(
  context: RuleContext,
  { call }: Dispatch,
  at: number,
  rest: Pick<Advice, 'fix' | 'severity'>,
  lost = '',
): void {
  const value = call.args[at] as number;
  const { name } = call.method.parameter(at, call.args.length);
  const text = Number.isInteger(Number(formatNumber(value))) ? value : formatNumber(value);
  const message = `${name} is ${text}, which WebGPU rounds down to ${Math.trunc(value)}${lost}.`;
  context.report({ call, message, topic: name, pause: { anyArguments: true }, ...rest });
}

function examineDispatch(context: RuleContext, dispatch: Dispatch, axis: number, count: number): void {
  const program = context.programOf(dispatch.pipeline?.object);
  const size = program?.stages[0]!.entryPoint.workgroupSize?.[axis] ?? NaN;
  const [asked, run] = [Math.round(count * size), Math.trunc(count) * size];
  const lengths = boundLengths(dispatch, program);
  const isShort = lengths.includes(asked);
  // `(n + 63) / 64` and `n / 64 + 1` rely on the rounding.
  if (!isShort && count * size === size - 1) return;
  if (!isShort && lengths.some((length) => length <= run && length >= asked - size)) return;
  const fix = 'Round up with Math.ceil(), and have the shader skip the invocations past the end.';
  const lost =
    count < 1 ? ', so nothing runs' : isShort ? `, so the last ${asked - run} of ${asked} invocations do not run` : '';
  advise(context, dispatch, axis, { fix, severity: lost ? 'warning' : 'info' }, lost);
}

export const rule: Rule = {
  meta: {
    id: 'fractional-count',
    finds: 'A count of workgroups, vertices, indexes or instances that is no whole number',
    locatedAt: 'The draw or dispatch',
  },
  create: (context) => ({
    onDispatch(dispatch) {
      const { method, args } = dispatch.call;
      const axis = method.key === 'dispatchWorkgroups' ? args.findIndex(isFraction) : -1;
      if (axis >= 0) examineDispatch(context, dispatch, axis, args[axis] as number);
    },
    onDraw(draw) {
      const { method, args } = draw.call;
      const at = isFraction(args[0]) ? 0 : isFraction(args[1]) ? 1 : -1;
      if (at < 0 || method.key.endsWith('Indirect')) return;
      const fix =
        'Check what it was divided by, such as the floats in a vertex. If the fraction is meant, round it yourself.';
      // A number of instances, points or line segments often comes from a slider or an animation.
      const topology = draw.pipeline && renderStateOf(draw.pipeline.object)?.primitive?.topology;
      advise(context, draw, at, { fix, severity: at === 0 && topology === 'triangle-list' ? 'warning' : 'info' });
    },
  }),
};
