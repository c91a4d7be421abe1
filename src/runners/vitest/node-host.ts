/** Vitest in Node, with Dawn from the `webgpu` package. */
import { changeLocations } from '../../report/locations';
import { SourceMapper, type Loader } from '../../report/source-maps';
import { workerState, type Host } from './host';

const NO_WEBGPU =
  'WebGPU Errors: these tests run in Node, which has no WebGPU, so nothing could be checked. List ' +
  "'webgpu-errors/vitest' only in a project with browser mode, or install the package `webgpu`.";

/** The name is no literal, or Vite would look for the module when it serves this file to a browser. */
const importInNode = <Module>(name: string): Promise<Module> => import(/* @vite-ignore */ name) as Promise<Module>;

/** The recorder finds WebGPU's classes on the global object, and must wrap them before a test file makes its device. */
async function provideClasses(): Promise<void> {
  if ('GPUDevice' in globalThis) return;
  try {
    Object.assign(globalThis, (await importInNode<{ globals: object }>('webgpu')).globals);
  } catch (error) {
    throw new Error(NO_WEBGPU, { cause: error });
  }
}

export async function nodeHost(): Promise<Host> {
  await provideClasses();
  const { readFile } = await importInNode<typeof import('node:fs/promises')>('node:fs/promises');
  const { fileURLToPath, pathToFileURL } = await importInNode<typeof import('node:url')>('node:url');

  /** A stack names a module that Vitest has transformed by its path, and one that Node has loaded itself by its URL. */
  const transformed = new Map<string, string>();
  function urlOf(name: string): string {
    if (!/^(\/|\w:[/\\])/.test(name)) return name;
    const code = workerState().evaluatedModules?.getModuleById(name)?.meta?.code;
    // The query tells the code that runs from the source that its map names.
    const url = pathToFileURL(name).href + (code === undefined ? '' : '?transformed');
    if (code !== undefined) transformed.set(url, code);
    return url;
  }

  const load: Loader = async (url) => ({ text: transformed.get(url) ?? (await readFile(fileURLToPath(url), 'utf8')) });
  return {
    withUrls: (report) => changeLocations(report, (location) => ({ ...location, url: urlOf(location.url) })),
    createMapper: () => new SourceMapper(load),
    adapterHint:
      'If no request gets an adapter, Dawn has found no GPU. On Linux, VK_ICD_FILENAMES can name a software driver, ' +
      "such as Chromium's vk_swiftshader_icd.json.",
  };
}
