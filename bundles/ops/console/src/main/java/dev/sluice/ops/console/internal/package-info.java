/** The {@code console} service. The page's files lie beside these classes. */
@NullMarked
package dev.sluice.ops.console.internal;

import org.jspecify.annotations.NullMarked;
