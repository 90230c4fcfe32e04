/** QUIC with mutual TLS, on Netty. */
@Export
@Version("1.1.1")
@NullMarked
package dev.sluice.transport.quic;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
