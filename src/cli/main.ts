#!/usr/bin/env node
import { Command, Option } from 'commander';
import { version } from '../../package.json';
import { check, type CheckOptions } from './check';
import { BUSY_MS, QUIET_MS } from './check/wait';
import { withLifetime } from './common/lifetime';
import { open, withOpenOptions, type OpenOptions } from './open';
import {
  browserOption,
  clickOption,
  collectPattern,
  collectRule,
  parseExpression,
  parseTime,
  parseTimeout,
  simulateOption,
  withLoadOptions,
} from './options';
import { runProgram } from './run-program';

const ENVIRONMENT = `
Environment:
  WEBGPU_ERRORS_CHROMIUM, WEBGPU_ERRORS_FIREFOX   the browser's executable
  NO_COLOR, FORCE_COLOR                           turn colour off or on`;

const CHECK_HELP = `
A page is watched until it has loaded and WebGPU has been quiet for ${QUIET_MS / 1_000} s, or for
${BUSY_MS / 1_000} s if it keeps drawing. Each --click comes first, then --until, then that wait;
--duration replaces it. A time is in seconds, or has a unit: 500ms, 2m.

A pattern is text to find in a problem's message, call, labels, advice rule or
file:line, in any case, with * for anything; or a /regular expression/.

Exit codes:
  0  clean
  1  problems were found, or with --fail-on-page-error an uncaught exception
  2  a page could not be checked: no browser, unreachable, no adapter, a crash,
     a time-out, no device was ever created, the page threw and never submitted
     any work, or WebGPU Errors itself failed
${ENVIRONMENT}

Examples:
  webgpu-errors check dist
  webgpu-errors check http://localhost:5173 --browser firefox --duration 10
  webgpu-errors check test.html --until 'window.done' --junit webgpu.xml
  webgpu-errors check dist --click '#start' --cross-origin-isolated
  webgpu-errors check dist --explain --fail-on warning
  webgpu-errors check dist --ignore 'vendor/*.js' --json > report.json`;

const program = new Command('webgpu-errors')
  .description('Tells which WebGPU call failed, on which line and why.')
  .version(version)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride();

const checkCommand = program
  .command('check')
  .summary('load pages in a headless browser and print their WebGPU problems')
  .description('Loads each page in a headless browser and prints its WebGPU problems.')
  .argument('<page...>', 'a URL, an HTML file, or a folder')
  .addOption(browserOption())
  .addOption(clickOption())
  .option('--duration <time>', 'watch for this long after the load, the clicks and --until', parseTime)
  .option(
    '--until <expression>',
    'watch until this JavaScript is true in the page, then until WebGPU is quiet',
    parseExpression,
  )
  .addOption(
    new Option('--timeout <time>', 'the longest wait for the load, for each click and for --until')
      .argParser(parseTimeout)
      .default(60_000, '60'),
  )
  .addOption(new Option('--fail-on <severity>', 'the least that fails').choices(['error', 'warning']).default('error'))
  .option('--fail-on-page-error', 'also fail on an uncaught exception of the page')
  .option('--allow-caught', "do not fail on errors that the page's own scopes catch")
  .option('--ignore <pattern>', 'leave out matching problems; can be repeated', collectPattern)
  .option(
    '--engine <pattern>',
    "treat matching paths as an engine's, and lead with your own line; can be repeated",
    collectPattern,
  )
  .option('--explain', 'also find the draws that leave nothing, in the first frames that draw and again at the end')
  .option('--disable-advice <rule>', 'switch a rule off; can be repeated', collectRule)
  .addOption(simulateOption())
  .option('--json', 'print only the report, which the panel can import')
  .option('--junit <file>', 'also write JUnit XML');

withLoadOptions(checkCommand)
  .addHelpText('after', CHECK_HELP)
  .action(async (pages: string[], options: CheckOptions) => {
    process.exitCode = await withLifetime((lifetime) => check(pages, options, lifetime));
  });

withOpenOptions(program.command('open'))
  .summary('open a page in a browser with the devtools panel ready')
  .argument('<page>', 'a URL, an HTML file, or a folder')
  .addHelpText('after', ENVIRONMENT)
  .action((page: string, options: OpenOptions) => withLifetime((lifetime) => open(page, options, lifetime)));

await runProgram(program);
