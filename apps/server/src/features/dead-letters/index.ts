import type { Context, Feature } from '../../context/index.js';
import { deadLetterRoutes } from './routes.js';
import { listDeadLetters } from './store.js';

export const deadLetters = (context: Context): Feature => ({
  endpoints: deadLetterRoutes(context),
  // The count is in the status; this catches one letter replacing another.
  topics: { 'dead-letters': (sql) => listDeadLetters(sql, { limit: 1 }) },
});
