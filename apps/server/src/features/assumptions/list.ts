/** The assumptions that can be judged from what is on a bus. */
export const ASSUMPTIONS = {
  counts: {
    text: 'Sent and Received are running totals for a process and a media.',
    setting: 'counts, countsByEtl',
  },
  'bus-schema': { text: 'The queues are in the schema that Les was given.', setting: 'busSchema' },
  'status-queue': {
    text: 'Status messages go to the status queue that Les was given.',
    setting: 'statusQueue',
  },
  'maintenance-queue': {
    text: 'Maintenance messages go to the maintenance queue that Les was given.',
    setting: 'maintenanceQueue',
  },
  'status-marker': {
    text: 'A status row has a FileID that starts with FACE, and a name in MD5.',
    setting: null,
  },
  'received-text': {
    text: 'Received is a decimal number or a written time, in DepotFilename.',
    setting: null,
  },
  'inline-contents': { text: 'Inline contents are base64.', setting: null },
  'type-numbers': {
    text: 'Carve and maintenance messages have the type numbers that Les gives them.',
    setting: 'fileTypes',
  },
  'string-separator': {
    text: 'Strings that share DepotFilename are joined with U+001F.',
    setting: null,
  },
  'file-times': { text: 'The times of events and website visits are FILETIME.', setting: null },
  'held-rows': {
    text: 'QueueItemAvailable is false while an ETL holds a message.',
    setting: null,
  },
  'route-table': {
    text: 'ETLRoute lies beside the queues, with LoadConfigurationID, FileTypeID and ETLQueueName.',
    setting: null,
  },
} satisfies Record<string, { text: string; setting: string | null }>;

export type AssumptionId = keyof typeof ASSUMPTIONS;
