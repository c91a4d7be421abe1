/**
 * Takes a shader's text out of a browser's message: the lines that it quotes, and the names and numbers from them. It
 * works by what may stay. So of a wording that we have not seen, only an unquoted name that looks like an English word
 * can get through.
 */

export type Origin = 'call' | 'compiler' | undefined;

/** The text of a label, as Chromium or Firefox quotes it. */
const LABEL = /(?<=\w "+)[^"][^]*?(?="+\])|(?<=(with|Shader) ')[^]*?(?=' label|' parsing)/g;
/** Some programs label a module or a pipeline with its code. */
const LOOKS_LIKE_WGSL = /\b(fn|struct) \S+\s*[({]|@\w+[( ]|=.*;/;

/** For a message without its call. */
const ABOUT_A_SHADER = /(?<!format )error: |\]\.Create(Shader|\w+Pipeline)|ntry.?[pP]oint|overrid|shader req/;

/** WGSL's own types, and the keywords and functions that errors are most often about. They tell nothing of a shader. */
const WGSL_WORD =
  /^([fiu](16|32)|bool|vec\d[fhiu]?|mat\dx\d[fh]?|array|atomic|ptr|sampler|texture(_\dd|_depth|_storage|_array|Sample|Load|Store|Level|Compare)+|abstract|float|int|let|var|const|function|return|[vV]ertex|[fF]ragment|[cC]ompute|uniform|storage|workgroup(_size|Barrier)?|\d\d?)$/;

/** Firefox puts the source in a box, and its notes after an `=`. */
const KEPT_OF_FIREFOX = /^.*|(?<=\n) += .*/g;
/** Dawn does not mark the source. An error has its position in front, or comes right after an introduction. */
const KEPT_OF_DAWN =
  /^.*|(?<=\n)(:\d+:\d+ error:| - While (calling|validating|initializing)) .*|(?<=^[^:\n]*\n)error: .*/g;

/** A driver's compiler may put a whole shader on one line. */
const LONGEST_LINE = 1_000;

const WORD = /\d+\.\d+|\p{XIDC}+/gu;

/** The first group is a label, which stays. The second is quoted text, or a name that a browser does not quote. Else it is a word. */
const PIECE =
  /(\[(?!Entry)[\w ]+ ".*?"\]|(?:with|Shader) '.*?' )|("+[^"]*"*|\B'[^']*'?|`[^`]*`?|(?<=identifiers:).*|(?<=struct\w* member |Entry point )\S+)|\d+\.\d+|\p{XIDC}+/gu;

/** A word in small letters, or the first of a sentence. */
const ENGLISH = /(\P{XIDC}[a-z]+|(^|[:=.] )[A-Z]?[a-z]+)$/u;

/** After `error:` the line is the compiler's, which does not quote every name. There only plain English stays. */
const cleanLine = (line: string, isCompilers: boolean): string =>
  line.replace(PIECE, (piece, label: string, quoted: string, at: number) => {
    const upToHere = line.slice(0, at + piece.length);
    const isHarmless = ENGLISH.test(upToHere) || !(isCompilers || /(error|warning): /.test(upToHere));
    return label || (!quoted && isHarmless)
      ? piece
      : piece.replace(WORD, (word) => (WGSL_WORD.test(word) ? word : '…'));
  });

/**
 * Of a message about a shader it keeps the first line, the errors, and the browser's lines of context.
 * `from` says what is known of its origin: a call that takes a shader, or getCompilationInfo().
 */
export function withoutShaderText(message: string, from?: Origin): string {
  const text = message.replace(LABEL, (label) => (LOOKS_LIKE_WGSL.test(label) ? '…' : label));
  if (!from && !ABOUT_A_SHADER.test(text)) return text;
  const lines = text.trim().match(text.includes('┌') ? KEPT_OF_FIREFOX : KEPT_OF_DAWN) ?? [];
  return lines.map((line) => cleanLine(line.slice(0, LONGEST_LINE), from === 'compiler')).join('\n');
}
