/** Made from the contract by vite.config.js. */
declare module 'virtual:route-table' {
  import type { Route, routes } from '#contract';

  const table: Record<keyof typeof routes, Omit<Route, 'params' | 'query' | 'body' | 'response'>>;
  export default table;
}
