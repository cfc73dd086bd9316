//! `tourstart completions`

/// Prints a script that makes a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(tourstart completions bash)
  tourstart completions fish > ~/.config/fish/completions/tourstart.fish")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut program: clap::Command) -> anyhow::Result<()> {
        // Into memory first, since the generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "tourstart", &mut script);
        super::output::print(|out| out.write_all(&script))
    }
}
