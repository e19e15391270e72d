import { expect, test } from 'vitest';
import { startTestServer } from '../../../../../test/server.js';

test('every documented operation is served at the address that the document gives', async () => {
  // Read-only, so that asking changes nothing.
  const les = await startTestServer({ basePath: '/tools/les', readOnly: true });
  const { servers, paths } = await les.api('/openapi.json');
  const headers = { authorization: `Bearer ${les.token}` };
  const answers = {};
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(operations)) {
      const address = (operation.servers ?? servers)[0].url + path.replace(/\{\w+\}/g, 'x');
      const url = new URL(address, les.url);
      const response = await fetch(url, { method: method.toUpperCase(), headers });
      // Any other address gets the dashboard, or this problem.
      expect(await response.text(), address).not.toMatch(/no such route|<!doctype/i);
      expect(response.status, address).toBeLessThan(500);
      answers[address] = response.status;
    }
  }
  expect(answers).toMatchObject({
    '/tools/les/metrics': 200,
    '/tools/les/healthz': 200,
    '/tools/les/readyz': 200,
    '/tools/les/api/v1/status': 200,
  });
});
