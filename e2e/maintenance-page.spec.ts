import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { makeFolder } from '../test/stack.js';
import { downloadedBy, expect, test } from './browser/fixtures.js';

const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const fileOf = (name, bytes) => join(makeFolder({ [name]: bytes }), name);

/** One red pixel. */
const GIF = Buffer.from(
  '47494638396101000100800000ff00000000002c00000000010001000002024401003b',
  'hex',
);

async function tpifOf(text) {
  const [zip, sum] = [new yazl.ZipFile(), md5(text)];
  zip.addBuffer(Buffer.from(text), `_content/${sum.slice(0, 2)}/${sum.slice(2, 4)}/${sum}`);
  zip.end();
  return fileOf('contents.tpif', await buffer(zip.outputStream));
}

/** Presses a task's button, fills in its dialog, and waits for the page to say that it is done. */
async function run(page, title, { media = '', file = '', previewed = '' } = {}) {
  const dialog = page.getByRole('dialog');
  await page.getByRole('button', { name: `Run ${title}` }).click();
  if (media) {
    await dialog.getByRole('searchbox').fill(media);
    await dialog.getByRole('radio', { name: media }).check();
    await dialog.getByRole('button', { name: 'Continue' }).click();
    await expect(dialog.getByRole('heading')).toHaveText(`${title}: ${media}`);
  }
  if (file) await dialog.getByRole('textbox').fill(file);
  if (previewed) await expect(dialog).toContainText(previewed);
  await dialog.getByRole('button', { name: title }).click();
  await expect(dialog).toBeHidden();
  await page.mouse.move(0, 0);
  const row = page.getByRole('table', { name: 'Maintenance runs' }).locator('tbody tr').first();
  await expect(row).toContainText(new RegExp(`^${title}(Done|Failed)`));
  expect(await row.innerText()).toContain('Done');
}

const placeOf = async ({ bus }, text) =>
  (
    await bus.sql(
      `SELECT path, depot_offset::int AS offset, open_until < now() AS closed
       FROM les.content JOIN les.depot ON id = depot_id WHERE md5 = $1`,
      [md5(text)],
    )
  )[0];

async function readBack(les, text) {
  const { path, offset } = await placeOf(les, text);
  return readFileSync(path).toString('utf8', offset, offset + text.length);
}

test('Delete media, Clean database, Consolidate depots, Delete depots and Optimize database give back the space', async ({
  page,
  up,
}) => {
  const [shared, secret] = [`shared ${randomUUID()}`, `secret ${randomUUID()}`];
  const doomed = await up.load(makeFolder({ 'a.txt': shared, 'b.txt': secret }), {
    name: 'Doomed phone',
  });
  await up.load(makeFolder({ 'a.txt': shared }));
  const depot = (await placeOf(up, secret)).path;
  const files = () => up.bus.sql('SELECT FROM les.file WHERE media_id = $1', [doomed.id]);
  expect(await files()).toHaveLength(3);
  await up.open(page, '/maintenance');

  await run(page, 'Delete media', { media: 'Doomed phone' });
  expect(await files()).toEqual([]);
  expect(await placeOf(up, secret)).toBeDefined();

  await run(page, 'Clean database');
  expect(await placeOf(up, secret)).toBeUndefined();

  await expect.poll(async () => (await placeOf(up, shared)).closed).toBe(true);
  await run(page, 'Consolidate depots');
  const marked = `${depot}.ToBeDeleted`;
  expect([existsSync(depot), existsSync(marked)]).toEqual([false, true]);

  await run(page, 'Delete depots', { previewed: marked });
  expect(existsSync(marked)).toBe(false);
  for (const name of readdirSync(dirname(depot)))
    expect(readFileSync(join(dirname(depot), name)).includes(secret)).toBe(false);
  expect(await readBack(up, shared)).toBe(shared);

  const vacuums = async () =>
    (await up.bus.sql("SELECT pg_stat_get_vacuum_count('les.file'::regclass)::int AS n"))[0].n;
  const before = await vacuums();
  await run(page, 'Optimize database');
  await expect.poll(vacuums).toBe(before + 1);
});

test('Reindex media, Import from TPIF and Set primary photo mend a media, and its page shows it', async ({
  page,
  up,
}) => {
  const [text, media] = [`the zeppelin leaves at dawn ${randomUUID()}`, 'Damaged tablet'];
  const { id } = await up.load(makeFolder({ 'plan.txt': text, 'other.txt': 'nothing' }), {
    name: media,
  });
  const hits = async () => (await up.api(`/media/${id}/search?q=zeppelin`)).items;
  await up.open(page, '/maintenance');

  await up.bus.sql('DELETE FROM les.content_words');
  expect(await hits()).toEqual([]);
  await run(page, 'Reindex media', { media });
  expect(await hits()).toHaveLength(1);

  await expect.poll(async () => (await placeOf(up, text)).closed).toBe(true);
  rmSync((await placeOf(up, text)).path);
  await run(page, 'Import from TPIF', { media, file: await tpifOf(text) });
  expect(await readBack(up, text)).toBe(text);

  await run(page, 'Set primary photo', { media, file: fileOf('exhibit.gif', GIF) });
  expect(Buffer.from(await (await up.request(`/media/${id}/photo`)).arrayBuffer())).toEqual(GIF);

  await up.open(page, `/loads/${id}`);
  const pixel = () =>
    page
      .getByRole('img', { name: 'Primary photo' })
      .evaluate((canvas) => [...canvas.getContext('2d').getImageData(9, 9, 1, 1).data]);
  await expect.poll(pixel).toEqual([255, 0, 0, 255]);
  await page.getByRole('button', { name: 'Search text' }).click();
  await page.getByRole('searchbox').fill('Zeppelin');
  await expect(page.getByRole('row', { name: 'plan.txt' }).locator('mark')).toHaveText('zeppelin');
});

test('a task that nothing takes shows as waiting and can be cancelled; Dump and Verbose cross the status queue', async ({
  page,
  serve,
}) => {
  const les = await serve();
  await les.open(page, '/maintenance');
  await page.getByRole('button', { name: 'Run Reclaim space' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Reclaim space' }).click();
  const waiting = page.getByRole('row', { name: 'Clean database' });
  await expect(waiting).toContainText('Waiting');
  await expect(page.getByRole('row', { name: 'Planned' })).toHaveCount(3);
  expect(await les.bus.rowsOf('maintenance')).toMatchObject([
    { FileID: expect.stringMatching(/^4d61696e-7461-696e-/) },
  ]);
  await waiting.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('row', { name: 'Cancelled' })).toHaveCount(4);
  expect(await les.bus.rowsOf('maintenance')).toEqual([]);

  await page.getByRole('switch', { name: 'Verbose' }).click();
  await expect(page.getByRole('banner').getByText('Verbose')).toBeVisible();
  expect((await les.api('/status')).verbose).toBe(true);

  await page.getByRole('button', { name: 'Dump', exact: true }).click();
  await page.getByRole('table', { name: 'Dumps' }).getByRole('button', { name: 'View' }).click();
  await expect(page.getByRole('dialog')).toContainText('"verbose": true');
  const saved = await downloadedBy(page.getByRole('button', { name: 'Download all' }));
  expect([{ body: saved }]).toEqual(await les.bus.sql('SELECT body FROM les.dump'));
});
