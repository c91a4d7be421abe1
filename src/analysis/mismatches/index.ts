/**
 * Finds how a valid shader and a descriptor disagree in a call that the browser has refused. It only explains such an
 * error, and never decides that there is one.
 */
import { mentions } from '../../report/mentions';
import { methodName } from '../../report/names';
import type { Problem } from '../../report/types';
import { automaticLayoutMismatches, boundMismatches, unusedGroup } from './bind-groups';
import { entryPointMismatches, overrideMismatches } from './entry-points';
import { layoutMismatches } from './layouts';
import type { Mismatch } from './mismatch';
import { attributeMismatches, interStageMismatches, targetMismatches } from './ports';
import { Field, isBound, NotRecorded, stagesOf, type Evidence } from './recorded';

function* pipelineMismatches(descriptor: Field): Generator<Mismatch> {
  const stages = stagesOf(descriptor);
  for (const stage of stages) yield* entryPointMismatches(stage);
  const bound = stages.filter(isBound);
  const layout = descriptor.get('layout').object;
  for (const stage of bound) {
    yield* overrideMismatches(stage);
    if (layout) yield* layoutMismatches(stage, layout);
    if (stage.name === 'vertex') yield* attributeMismatches(stage);
  }
  const [vertex, fragment] = ['vertex', 'fragment'].map((name) => bound.find((stage) => stage.name === name));
  if (vertex && fragment) yield* interStageMismatches(vertex, fragment);
  if (fragment) yield* targetMismatches(fragment, descriptor);
}

function* mismatchesOf(
  { call, args, command, objects }: Problem,
  evidence: Evidence,
  features: readonly string[],
): Generator<Mismatch> {
  const method = methodName(call ?? '');
  const first = new Field(args[0]?.value, evidence);
  if (command?.bound) yield* boundMismatches(method, command.bound, evidence);
  else if (/^create\w+Pipeline(Async)?$/.test(method)) yield* pipelineMismatches(first);
  else if (method === 'createBindGroup') yield* automaticLayoutMismatches(first, features);
  else if (method === 'getBindGroupLayout') {
    const pipeline = objects.map((id) => evidence.object(id)).find((object) => object?.type.endsWith('Pipeline'));
    if (pipeline) yield* unusedGroup(pipeline, first.number(), evidence);
  }
}

/** Null if there is none that fits the browser's message, or the report lacks what is needed to tell. */
export function findMismatch(problem: Problem, evidence: Evidence, features: readonly string[]): Mismatch | null {
  const found: Mismatch[] = [];
  try {
    for (const mismatch of mismatchesOf(problem, evidence, features)) found.push(mismatch);
  } catch (error) {
    if (!(error instanceof NotRecorded)) throw error;
  }
  const fitting = found.filter(({ clues }) => clues.length === 0 || mentions(problem.message, clues));
  // Where the recorder has had the browser prove a cause, only a size adds to it.
  const wanted = fitting.filter(({ layout }) => layout || problem.explanation === undefined || !problem.command);
  return wanted.find(({ clues }) => clues.every((clue) => mentions(problem.message, [clue]))) ?? wanted[0] ?? null;
}
