import type { SettingKey } from './table.js';

/** The settings that have flags on every command of a sort, under their headings in `--help`. */
export interface SettingGroup {
  heading: string;
  keys: SettingKey[];
}

export const FILES: SettingGroup = { heading: 'Files', keys: ['dataDir', 'config'] };

export const CLIENT: SettingGroup = { heading: 'Reaching Les', keys: ['url', 'token'] };

export const DATABASE: SettingGroup = { heading: 'Bus', keys: ['databaseUrl'] };

export const READ_ONLY: SettingGroup = { heading: 'Bus', keys: ['readOnly'] };

export const CODEC: SettingGroup = { heading: 'Messages', keys: ['fileTypes', 'guidOrder'] };

export const BUS: SettingGroup = {
  heading: 'Bus',
  keys: ['busSchema', 'statusQueue', 'maintenanceQueue', 'routeId', 'fileTypes', 'guidOrder'],
};

export const COMMANDS: SettingGroup = { heading: 'ETLs', keys: ['commands'] };

export const LOG: SettingGroup = { heading: 'Log', keys: ['logLevel', 'logFormat'] };

export const DEPOTS: SettingGroup = { heading: 'Files', keys: ['depotDir'] };

export const EXPAND: SettingGroup = {
  heading: 'Limits on archives',
  keys: ['expandDepth', 'expandRatio', 'expandMebibytes'],
};

export const SERVER: SettingGroup = {
  heading: 'Server',
  keys: [
    'port',
    'host',
    'basePath',
    'token',
    'mediaFolders',
    'readOnly',
    'tlsCert',
    'tlsKey',
    'trustedProxies',
    'userHeader',
    'signInLifetime',
    'auditRetention',
  ],
};

export const MONITOR: SettingGroup = {
  heading: 'Monitor',
  keys: [
    'etlTimeout',
    'etlTimeouts',
    'settle',
    'finishStalledAfter',
    'unopenedTypes',
    'counts',
    'countsByEtl',
    'etls',
    'namesUrl',
    'namesQuery',
    'buses',
  ],
};

export const ALERTS: SettingGroup = {
  heading: 'Alerts',
  keys: ['webhooks', 'publicUrl', 'lowSpace', 'alertAfter'],
};
