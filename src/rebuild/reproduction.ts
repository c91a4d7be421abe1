/** "Save as reproduction": one HTML file that raises a problem's error with nothing but WebGPU calls. */
import type { Recipe, Step } from '../protocol/recipe';
import { NotTried } from './play';
import { shrink } from './shrink';
import { writeScript } from './write-script';

export interface Reproduction {
  html: string;
  /** Set if it was not run here to see that it raises the error: why not. */
  unchecked?: string;
}

const asHtmlText = (text: string): string =>
  text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll('\0', '');

/** The lines that put what the browser says on the page. The Console has it too. */
function linesAfter({ failing }: Recipe, step: Step, name: string, devices: string[]): string[] {
  if (step.call === 'GPUAdapter.requestDevice') {
    devices.push(name);
    return [
      `${name}.addEventListener('uncapturederror', ({ error }) => show(error.message));`,
      `${name}.lost.then(({ reason, message }) => show(\`The device was lost (\${reason}). \${message}\`));`,
      '',
    ];
  }
  const isCompiled = step.id === failing && step.call === 'GPUDevice.createShaderModule';
  return isCompiled ? [`for (const { message } of (await ${name}.getCompilationInfo()).messages) show(message);`] : [];
}

function scriptOf(recipe: Recipe): string {
  const devices: string[] = [];
  const calls = writeScript(recipe, (step, name) => linesAfter(recipe, step, name, devices));
  const waits = devices.map((name) => `\nawait ${name}.queue.onSubmittedWorkDone();`).join('');
  return waits
    ? `${calls}\n\n// The browser may not validate the calls above until something waits for them.${waits}`
    : calls;
}

export function toHtml(recipe: Recipe, message: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>A WebGPU error, reproduced</title>
<link rel="icon" href="data:,">
<style>pre { white-space: pre-wrap; }</style>
<p>This page makes the WebGPU calls that an error needs. Its buffers, textures and images are empty.</p>
<h2>The original error</h2>
<pre id="original">${asHtmlText(message)}</pre>
<h2>What this browser says</h2>
<pre id="raised"></pre>

<script>
const show = (message) => document.getElementById('raised').append(message, '\\n\\n');
addEventListener('error', (event) => show(event.error?.message ?? event.message));
addEventListener('unhandledrejection', (event) => show(event.reason.message));
</script>

<script type="module">
${scriptOf(recipe)}
</script>
</html>
`;
}

/** Throws if the recipe is found not to raise `message`. */
export async function reproduce(recipe: Recipe, message: string): Promise<Reproduction> {
  try {
    return { html: toHtml(await shrink(recipe, message), message) };
  } catch (error) {
    if (!(error instanceof NotTried)) throw error;
    return { html: toHtml(error.recipe!, message), unchecked: error.message };
  }
}
