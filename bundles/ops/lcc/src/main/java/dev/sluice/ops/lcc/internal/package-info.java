/** {@code sluice lcc}: lists, backs up, restores and reflashes OpenLCB nodes. */
@NullMarked
package dev.sluice.ops.lcc.internal;

import org.jspecify.annotations.NullMarked;
