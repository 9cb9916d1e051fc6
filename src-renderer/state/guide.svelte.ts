/** Whether the guide is shown beside the work. */
export const guide = $state({ isOpen: false });
