/** Protocol Buffers, for the PipeStream messages whose format a connection negotiates. */
@Export
@Version("1.0.0")
@NullMarked
package dev.sluice.codec.protobuf;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
