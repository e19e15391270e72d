/** Les's own variables hold the token and the database's password. */
export function inheritedVariables(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^LES_/i.test(name)));
}
