/** The ZeroMQ transport, for a program that has no framework to supply it. */
@Export
@Version("1.1.1")
@NullMarked
package dev.sluice.transport.zeromq;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
