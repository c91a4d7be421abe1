import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Backlog } from '../../../background/backlog';
import { NATIVE_REASONS } from '../../../src/protocol/routes';
import { SourceOwners, SOURCES_PER_DOCUMENT } from '../../../src/protocol/source-owners';
import { MAX_NATIVE_WORKERS, readSummary } from '../../../src/protocol/summary';
import { applyUpdate, COLLECTIONS } from '../../../src/report/reducer';
import { Budget, BURST, MIN_COST, PER_SECOND } from '../../../content/message-budget';
import { serialize } from '../../../src/page/transport/serialize';
import { nativeReasonForPolicy } from '../../../src/page/worker-startup/security-policy';

const SEEDED = { seed: 7, numRuns: 200 };

test('an update that is split to fit the limit leaves the same record', () => {
  const entries = fc.array(fc.record({ id: fc.string({ maxLength: 3 }), text: fc.string({ maxLength: 50 }) }));
  const updates = fc.record({
    source: fc.constant({ id: 's' }),
    reset: fc.boolean(),
    ...Object.fromEntries(COLLECTIONS.map((name) => [name, entries])),
  });
  fc.assert(
    fc.property(updates, updates, (before, update) => {
      const [whole, split] = [new Map(), new Map()];
      const parts = serialize(update, 250);
      for (const each of [before, update]) applyUpdate(whole, each);
      for (const each of [before, ...parts.map((text) => JSON.parse(text))]) applyUpdate(split, each);
      expect(split).toEqual(whole);
      expect(Math.max(...parts.map(({ length }) => length))).toBeLessThanOrEqual(250);
    }),
    SEEDED,
  );
});

test('a budget allows a burst, then a steady rate', () => {
  let now = 0;
  const budget = new Budget(() => now);
  const drain = () => {
    let sent = 0;
    while (budget.spend(1)) sent++;
    return sent;
  };
  expect(drain()).toBe(BURST / MIN_COST);
  now += 1_000;
  expect(drain()).toBe(PER_SECOND / MIN_COST);
  now += 3_600_000;
  expect(drain()).toBe(BURST / MIN_COST);
});

test('a full backlog keeps the latest messages, in order', () => {
  const backlog = new Backlog();
  const text = 'x'.repeat(5 * 1_048_576);
  for (let i = 0; i < 20; i++) backlog.add({ type: 'update', text, i });
  expect(backlog.take().map(({ i }) => i)).toEqual([14, 15, 16, 17, 18, 19]);
  expect(backlog.take()).toEqual([]);
});

test('whatever a page sends as its summary, only signatures, counts and known reasons come out', () => {
  const any = fc.jsonValue({ maxDepth: 2 });
  const worker = fc.record({
    url: fc.oneof(any, fc.string()),
    reason: fc.oneof(any, fc.constantFrom(...NATIVE_REASONS)),
  });
  const native = fc.oneof(any, fc.array(fc.oneof(any, worker), { maxLength: 400, size: 'max' }));
  const shaped = fc.record({
    problems: fc.oneof(any, fc.array(fc.oneof(any, fc.string({ maxLength: 99 })))),
    workers: fc.record({ started: any, unrecorded: any, native }),
  });
  fc.assert(
    fc.property(fc.oneof(any, shaped), (value) => {
      const { problems, workers } = readSummary(JSON.stringify(value));
      expect(problems.every((each) => typeof each === 'string' && each.length <= 64)).toBe(true);
      expect([workers.started, workers.unrecorded].every((n) => Number.isSafeInteger(n) && n >= 0)).toBe(true);
      expect(workers.native.length).toBeLessThanOrEqual(MAX_NATIVE_WORKERS);
      expect(
        workers.native.every(({ url, reason }) => typeof url === 'string' && NATIVE_REASONS.includes(reason)),
      ).toBe(true);
    }),
    SEEDED,
  );
  expect(readSummary('{')).toBeNull();
});

describe('the owner of a source', () => {
  const document = (id, origin = 'https://a.example', since = 0) => ({ id, origin, since });
  const from = (id, kind = 'page') => ({ source: { id, kind } });

  test('is the only document that may update it', () => {
    const owners = new SourceOwners();
    expect(owners.admit(from('s'), document('one'))).toBe(true);
    expect(owners.admit(from('s', 'service-worker'), document('two'))).toBe(false);
    expect(owners.admit(from('s'), document('one'))).toBe(true);
  });

  test('shares a service worker with its origin, and hands it on to the next page', () => {
    const owners = new SourceOwners();
    const next = document('next', undefined, 10);
    owners.admit(from('s', 'service-worker'), document('one'));
    expect(owners.before(next)).toEqual(['s']);
    expect(owners.admit(from('s', 'service-worker'), document('foreign', 'https://b.example'))).toBe(false);
    expect(owners.admit(from('s', 'service-worker'), next)).toBe(true);
    expect(owners.before(next)).toEqual([]);
  });

  test('cannot make up sources without end', () => {
    const owners = new SourceOwners();
    const admitted = Array.from({ length: 2 * SOURCES_PER_DOCUMENT }, (_, i) =>
      owners.admit(from(`s${i}`), document('one')),
    );
    expect(admitted.filter(Boolean)).toHaveLength(SOURCES_PER_DOCUMENT);
    expect(owners.admit(from('other'), document('two'))).toBe(true);
  });
});

test.each([
  ['', null],
  ["frame-ancestors 'none'; upgrade-insecure-requests", null],
  ["img-src https://script-src.example; style-src 'self'", null],
  ["img-src *;Default-Src 'self'", 'csp'],
  ["frame-ancestors 'none', connect-src", 'csp'],
  ["script-src 'self'; require-trusted-types-for 'script'", 'trusted-types'],
])('under the policy "%s" the objection to recording a worker is %s', (policy, reason) => {
  expect(nativeReasonForPolicy(policy)).toBe(reason);
});
