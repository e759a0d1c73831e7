//! The files that other programs start from.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use steenrod_algebra::Prime;
use steenrod_engine::Range;

use super::{Error, Ext};

impl Ext {
    /// Writes Lin's `X_AdamsSS.db` for a range that only t bounds. The tables are called after
    /// `name`, or else after the file if it has such a name, or else after the module.
    pub fn export_lin(
        &mut self,
        range: Range,
        path: &Path,
        name: Option<&str>,
    ) -> Result<(), Error> {
        let region = self.region(range)?;
        let (tops, bottom) = (region.tops(), region.bottom());
        if self.module.algebra().prime() != Prime::TWO {
            return Err(Error::Unsupported("Lin's databases are for p = 2"));
        }
        if bottom < 0 {
            return Err(Error::Unsupported(
                "Lin's databases have no negative degrees: shift the module",
            ));
        }
        if tops.len() as i32 != tops[0] - bottom + 1 || tops.iter().any(|&top| top != tops[0]) {
            return Err(Error::Unsupported(
                "Lin's databases are complete through some t: bound only t",
            ));
        }
        if path.exists() && !steenrod_store::is_plain_export(path) {
            let cause =
                io::Error::other("it exists, and holds more than an export: remove it first");
            return Err(Error::Write { path: path.to_owned(), cause });
        }
        let file = path.file_name().and_then(|file| Some(file.to_str()?.split_once("_AdamsSS")?.0));
        let name = name.or(file).unwrap_or(&self.name).to_owned();
        let over = match &*self.module.algebra().name() {
            "A" => "S0".to_owned(),
            "A(2)" => "tmf".to_owned(),
            "A(1)" => "ko".to_owned(),
            other => other.to_owned(),
        };
        let structure = self.structure(range)?;
        replace(path, |draft| {
            steenrod_store::write_adams_ss(draft, &name, &over, &structure)
                .map_err(io::Error::other)
        })
    }

    /// Writes Bruner's files `hDiff.0`, `hDiff.1`, … in a folder, which is made if need be.
    pub fn export_bruner(&mut self, range: Range, folder: &Path) -> Result<(), Error> {
        if self.module.algebra().prime() != Prime::TWO {
            return Err(Error::Unsupported("Bruner's files are for p = 2"));
        }
        if self.options.cluster.ranks() > 1 {
            return Err(steenrod_engine::Error::Shared.into());
        }
        let region = self.region(range)?;
        fs::create_dir_all(folder)
            .map_err(|cause| Error::Write { path: folder.to_owned(), cause })?;
        let resolution = self.resolution(range)?;
        for (s, &top) in region.tops().iter().enumerate() {
            replace(&folder.join(format!("hDiff.{s}")), |draft| {
                let mut out = BufWriter::new(fs::File::create(draft)?);
                steenrod_formats::write_hdiff(&mut out, resolution, s, top)?;
                out.flush()
            })?;
        }
        Ok(())
    }
}

/// Has `write` make a draft, and then replaces a file with it all at once, so that a failure leaves
/// the old one.
pub fn replace(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Error> {
    // A device or a link must stay what it is.
    let file = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let written = if file.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        write(path)
    } else {
        let mut draft = file.as_os_str().to_owned();
        draft.push(format!(".{}.part", std::process::id()));
        let written = write(draft.as_ref()).and_then(|()| fs::rename(&draft, &file));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    };
    written.map_err(|cause| Error::Write { path: path.to_owned(), cause })
}
