/** Files, folders and the standard streams. */
@NullMarked
package dev.sluice.connector.file.internal;

import org.jspecify.annotations.NullMarked;
