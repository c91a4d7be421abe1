/** A problem as a bug report. All that came from the page stands in code spans and fences, where it stays text. */
import { causeChain, farthestFollower, formatChain, groupByRoot, lookupIn, type Lookup } from './chain';
import { clip } from './clip';
import { dependencyAdviceNote, isDependencyAdvice } from './dependency-advice';
import { isExaminationAdvice } from './examination';
import { describeExamination, describeReason, titledExaminations } from './examination-words';
import { faultSentence, faultsIn } from './faults';
import { compilationReason } from './headline';
import { describeLead } from './lead';
import {
  briefName,
  callLocation,
  caveatOf,
  formatCall,
  fullLocation,
  leadLocation,
  samePlace,
  shortLocation,
} from './names';
import { plural } from './plural';
import { printable, printableLine } from './printable';
import { foldRelated, formatLayout, formatRelated } from './related';
import { reactionTo } from './simulated';
import type { AdapterInfo, CompilationMessage, Location, Problem, Related, Report } from './types';

const MAX_SPAN_LENGTH = 500;
const MAX_BLOCK_LENGTH = 8_000;
const SHADER_CONTEXT = 2;
const SHADER_MESSAGES = 10;
const SHADER_WIDTH = 160;

function ticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

function code(text: string): string {
  const line = printableLine(clip(text, MAX_SPAN_LENGTH)).trim() || ' ';
  const ticks = ticksAround(line, 1);
  const pad = ticks.length > 1 ? ' ' : '';
  return ticks + pad + line + pad + ticks;
}

function block(text: string, language = 'text'): string {
  const body = printable(clip(text, MAX_BLOCK_LENGTH)).trimEnd();
  const ticks = ticksAround(body, 3);
  return `${ticks}${language}\n${body}\n${ticks}`;
}

const section = (title: string, body: string): string[] => [`**${title}**`, body];

const shortened = (location: Location): string =>
  fullLocation({ ...location, url: clip(location.url, 300) }) + caveatOf(location);

export function describeAdapter({ vendor, architecture, device, description, isFallbackAdapter }: AdapterInfo): string {
  const names = [...new Set([vendor, architecture, device, description])].filter(Boolean).join(' ');
  return `${names || 'not named by the browser'}${isFallbackAdapter ? ' (fallback adapter)' : ''}`;
}

/** Lines are found from the offset, since browsers disagree on what ends one. */
function shaderExcerpt(
  source: string,
  { type, message, lineNum, linePos, offset, length, origin }: CompilationMessage,
): string {
  if (lineNum === 0 || offset > source.length) return `// ${type}: ${message}`;
  const above = source.slice(0, offset).split(/\r\n|[\n\r]/);
  const [rest = '', ...below] = source.slice(offset).split(/\r\n|[\n\r]/, SHADER_CONTEXT + 1);
  const start = above.pop() ?? '';
  const lead = start.length > SHADER_WIDTH / 2 ? `…${start.slice(-SHADER_WIDTH / 2)}` : start;
  const line = clip(lead + rest, SHADER_WIDTH);
  const carets = '^'.repeat(Math.max(1, [...line.slice(lead.length, lead.length + length)].length));
  return [
    `// ${lineNum}:${linePos} ${type}: ${clip(compilationReason(message), MAX_SPAN_LENGTH)}`,
    ...(origin ? [`// written at ${printableLine(shortened(origin))}`] : []),
    ...above.slice(-SHADER_CONTEXT).map((text) => clip(text, SHADER_WIDTH)),
    line,
    lead.replace(/[^\t]/gu, ' ') + carets,
    ...below.map((text) => clip(text, SHADER_WIDTH)),
  ].join('\n');
}

function facts(problem: Problem, report: Report, lookup: Lookup): string {
  const { call, args, command, debugGroups, count, labels = [], moreLabels } = problem;
  const [lead, own] = [leadLocation(problem), callLocation(problem)];
  const aboutLead = describeLead(problem, lookup.object);
  const scope = report.scopes.find(({ id }) => id === problem.scope);
  const device = report.devices.find(({ id }) => id === problem.device);
  const source = report.sources.find(({ id }) => id === problem.source);
  const encoder = command && briefName(lookup.object(command.pass ?? command.encoder));
  const pushed = scope?.pushed ? `, pushed at ${code(shortLocation(scope.pushed))}` : '';
  const rows: [string, string | false | null | undefined][] = [
    ['Call', call && code(formatCall(call, args, lookup.object))],
    ['Reason', problem.advice?.reason && code(describeReason(problem.advice.reason))],
    ['At', lead && code(shortened(lead))],
    ['Why there', aboutLead && code(aboutLead)],
    ['Called at', own && lead && !samePlace(own, lead) && code(shortened(own))],
    ['Command', encoder && `${command.position} of ${command.total} in ${code(encoder)}`],
    ['Objects', labels.length > 0 && `${labels.map(code).join(', ')}${moreLabels ? ' and more' : ''}`],
    ['Debug groups', debugGroups.map(code).join(' › ')],
    ['Error scope', scope && `${scope.filter}${pushed}`],
    ['Simulated', reactionTo(problem)?.sentence],
    ['Occurrences', count > 1 && String(count)],
    ['Adapter', device && code(describeAdapter(device.adapter))],
    ['Browser', source?.userAgent && code(source.userAgent)],
  ];
  return rows.flatMap(([name, text]) => (text ? [`- ${name}: ${text}`] : [])).join('\n');
}

function chain(problem: Problem, report: Report, lookup: Lookup): string[] {
  const followers = groupByRoot(report.problems, lookup).get(problem) ?? [];
  const links = causeChain(farthestFollower(followers, lookup) ?? problem, lookup, problem);
  return links.length > 1 ? section('Cause chain', block(formatChain(links).join('\n'))) : [];
}

function shader({ compilation }: Problem, report: Report): string[] {
  const module = report.shaders.find(({ id }) => id === compilation?.shader);
  if (!module || !compilation?.messages.length) return [];
  const excerpts = compilation.messages.slice(0, SHADER_MESSAGES).map((message) => shaderExcerpt(module.code, message));
  return section(`Shader ${code(module.label || module.name)}`, block(excerpts.join('\n\n'), 'wgsl'));
}

/** What was examined in the problem's document or worker, and what could not be. */
function examinations(problem: Problem, { sources }: Report): string[] {
  const source = isExaminationAdvice(problem) && sources.find(({ id }) => id === problem.source);
  const lines = (source ? titledExaminations(source) : []).flatMap(([title, examination]) => [
    title + describeExamination(examination),
    ...examination.skipped.map((entry) => {
      const place = callLocation(entry);
      const where = place ? shortLocation(place) + caveatOf(place) : 'line not known';
      return printableLine(`  ${where}: ${plural(entry.count, 'draw')} could not be examined: ${entry.why}`);
    }),
  ]);
  return lines.length > 0 ? section('Why is nothing drawn?', block(lines.join('\n'))) : [];
}

function recorderFaults({ sources }: Report): string[] {
  const faults = faultsIn(sources);
  return faults ? [`> ${faultSentence(faults)}${faults.first && ` First fault: ${code(faults.first)}`}`] : [];
}

export function problemToMarkdown(problem: Problem, report: Report): string {
  const lookup = lookupIn(report);
  const { kind, severity, call, errorName, message, explanation, layout, advice, related, stack, notes } = problem;
  const listed = (title: string, calls: Related[]): string[] => {
    const lines = calls.map((each) => formatRelated(each, lookup.object, (at) => shortLocation(at) + caveatOf(at)));
    return lines.length > 0 ? section(title, block(lines.join('\n'))) : [];
  };
  const [guilty, others] = related.some((each) => each.guilty) ? foldRelated(related) : [[], related];
  const frames = stack.map((frame) => `at ${frame.function || '(anonymous)'} (${shortened(frame)})`);
  const what = kind === 'validation' || kind === 'compilation' ? `${kind} ${severity}` : kind;
  const parts = [
    `### WebGPU ${what}${call ? ` in ${code(call)}` : ''}`,
    block(errorName ? `${errorName}: ${message}` : message),
    ...recorderFaults(report),
    ...(explanation ? section('Why', block(explanation)) : []),
    ...listed('At fault', guilty),
    ...(layout ? section('Layout', block(formatLayout(layout).join('\n'))) : []),
    facts(problem, report, lookup),
    ...(advice ? section('What to do', block([advice.fix, advice.snippet ?? ''].join('\n\n'))) : []),
    ...(isDependencyAdvice(problem) ? [dependencyAdviceNote(problem)] : []),
    ...examinations(problem, report),
    ...chain(problem, report, lookup),
    ...shader(problem, report),
    ...listed('Related calls', others),
    ...(frames.length > 0 ? section('Stack', block(frames.join('\n'))) : []),
    ...(notes.length > 0 ? section('Notes', block(notes.map(({ text }) => text).join('\n'))) : []),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
