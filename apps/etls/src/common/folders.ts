/** Where Les keeps its own things on this machine. */
export interface EtlFolders {
  dataDir: string;
  depotDir: string;
}
