const PAGE = `(await import('/test/rebuild/pages/collect.js'))`;

export const firstLine = (message) => message.split('\n', 1)[0];

const inPage = async (rig, call) =>
  JSON.parse(await rig.page.evaluate(`(async () => JSON.stringify(await ${call}))()`));

/** Runs the programs at these URLs in one document; see `collect`. Each reproduction is then opened with no recorder. */
export async function rebuildAll(rig, urls) {
  await rig.open();
  const programs = await inPage(rig, `${PAGE}.collect(${JSON.stringify(urls)})`);
  await rig.report();
  const saved = programs.flatMap(({ problems, reproductions }) =>
    reproductions.flatMap((reproduction) => {
      if (!reproduction.answer) return [];
      const url = `/reproduction-${reproduction.id.replace(':', '-')}.html`;
      rig.server.routes[url] = reproduction.answer.html;
      const { message } = problems.find(({ id }) => id === reproduction.id);
      return { reproduction, url, wanted: firstLine(message) };
    }),
  );
  await rig.open('native');
  const jobs = JSON.stringify(saved.map(({ url, wanted }) => [url, wanted, 8_000]));
  const raised = await inPage(
    rig,
    `(async (page) => page.mapAtOnce(${jobs}, (job) => page.raisedBy(...job)))(${PAGE})`,
  );
  saved.forEach(({ reproduction, wanted }, at) => Object.assign(reproduction, { wanted, raised: raised[at] }));
  return programs;
}

/** What a user reads of a problem. Ids of objects are compared too, since they give the names. */
export function asRead({
  kind,
  message,
  call,
  location,
  debugGroups,
  explanation,
  related,
  scope,
  device,
  signature,
  objects,
  command,
}) {
  // The scope itself is compared. Only the page can relate its push, since a recipe holds no scopes.
  const calls = related
    .filter(({ call }) => call !== 'GPUDevice.pushErrorScope')
    .map(({ role, call, location, guilty, object }) => [role, call, location?.line, guilty, object]);
  const position = command && [command.position, command.before.map((each) => each.call)];
  return {
    kind,
    message,
    call,
    location,
    debugGroups,
    explanation,
    calls,
    scope,
    device,
    signature,
    objects,
    position,
  };
}

/** The root problem that the panel shows during a pause, and the one that the page has reported after it. */
export function duringAndAfter({ problems }, pause) {
  const root = pause.rebuilt.answer?.problems.find(({ causedBy, severity }) => !causedBy && severity === 'error');
  // A source tells the problem of its latest pause only.
  const reported = problems.find(({ id, call }) => (pause.problem ? id === pause.problem : call === pause.call));
  return [root ? asRead(root) : pause.rebuilt, asRead(reported)];
}
