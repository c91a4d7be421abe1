import * as v from 'valibot';
import { LIMITS } from '../report/limits';
import { COLLECTIONS } from '../report/reducer';
import {
  check,
  deviceSchema,
  id as idSchema,
  objectSchema,
  problemSchema,
  quoteSafely,
  scopeSchema,
  shaderSchema,
  sourceSchema,
  type Defaulted,
  type Schema,
} from '../report/schema';
import type { Update } from './messages';
import { overviewSchema } from './overview-schema';

export class InvalidUpdateError extends Error {
  override name = 'InvalidUpdateError';

  constructor(reason: string) {
    super(`The page sent an invalid update: ${reason}.`);
  }
}

const entries = <T>(entry: Schema<T>, limit: number): Defaulted<T[]> =>
  v.optional(
    v.pipe(
      v.unknown(),
      v.check((value) => !Array.isArray(value) || value.length <= limit, `expected at most ${limit} entries`),
      v.array(entry),
    ),
    () => [],
  );

const updateSchema: Schema<Update> = v.object({
  source: sourceSchema,
  reset: v.optional(v.boolean(), false),
  recipe: v.optional(
    v.union([v.object({ of: v.string(), text: v.string() }), v.object({ of: v.string(), whyNot: v.string() })]),
  ),
  problems: entries(problemSchema, LIMITS.problems),
  devices: entries(deviceSchema, LIMITS.devices),
  scopes: entries(scopeSchema, LIMITS.scopes),
  objects: entries(objectSchema, LIMITS.objects),
  shaders: entries(shaderSchema, LIMITS.shaders),
  overview: v.optional(overviewSchema),
  explain: v.optional(v.object({ request: v.nullable(idSchema), unable: v.boolean() })),
});

function parseJson(text: string): unknown {
  if (text.length > LIMITS.update) throw new InvalidUpdateError(`it is longer than ${LIMITS.update} characters`);
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidUpdateError('it is not JSON');
  }
}

/** The ids that an update defines, and those that place an entry under another. */
function* ids(update: Update): Generator<string | null> {
  for (const collection of COLLECTIONS) for (const entry of update[collection]) yield entry.id;
  if (update.recipe) yield update.recipe.of;
  for (const problem of update.problems) yield* [problem.device, problem.scope, problem.causedBy];
  for (const scope of update.scopes) yield* [scope.device, scope.parent];
  for (const entry of [...update.objects, ...update.shaders]) yield entry.device;
  for (const list of update.overview?.resources ?? []) yield list.device;
}

/** Keeps one iframe or worker from overwriting another's entries, or attaching its own to them. */
function checkOwnership(update: Update): void {
  const { id: source } = update.source;
  for (const id of ids(update)) {
    if (id !== null && !id.startsWith(`${source}:`)) {
      throw new InvalidUpdateError(quoteSafely(`the id "${id}" does not belong to the source "${source}"`));
    }
  }
  for (const entry of [...update.problems, ...update.devices]) {
    if (entry.source !== source) {
      throw new InvalidUpdateError(quoteSafely(`"${entry.id}" names another source than "${source}"`));
    }
  }
}

/** Takes an update, or its JSON text, and gives a bounded copy. Throws InvalidUpdateError, and nothing else. */
export function validateUpdate(input: unknown): Update {
  const data = typeof input === 'string' ? parseJson(input) : input;
  const update = check(updateSchema, data, (reason) => new InvalidUpdateError(reason));
  checkOwnership(update);
  return update;
}
