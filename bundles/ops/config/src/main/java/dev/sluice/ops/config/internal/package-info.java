/** Configuration Admin as the gateway's source of truth, and the gateway file that fills it. */
@NullMarked
package dev.sluice.ops.config.internal;

import org.jspecify.annotations.NullMarked;
